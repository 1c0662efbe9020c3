import {
  computed,
  defineComponent,
  getCurrentScope,
  h,
  onScopeDispose,
  shallowRef,
  type ComputedRef,
  type DefineComponent,
} from 'vue';
import { defineDingTalkQrCode, QR_TAG } from '../renderer/sign-in/qr-element.ts';
import { signInStore, type SignInActions, type SignInValues } from '../renderer/sign-in/store.ts';

export type { Account, Problem } from './renderer.ts';

type Refs<Values> = { readonly [Key in keyof Required<Values>]: ComputedRef<Values[Key]> };

/**
 * The page's sign-in state as refs, and its actions. `Result` is the type that your `redeem` returns.
 *
 * @example
 * const { result, problem, signIn } = useDingTalkSignIn<{ token: string }>();
 * watch(result, (session) => session && router.push('/home'));
 */
export function useDingTalkSignIn<Result = unknown>(): Refs<SignInValues<Result>> & SignInActions {
  const state = shallowRef(signInStore.getSnapshot<Result>());
  const unsubscribe = signInStore.subscribe<Result>((value) => (state.value = value));
  if (getCurrentScope()) onScopeDispose(unsubscribe);
  return {
    ...state.value,
    isLoading: computed(() => state.value.isLoading),
    accounts: computed(() => state.value.accounts),
    progress: computed(() => state.value.progress),
    problem: computed(() => state.value.problem),
    result: computed(() => state.value.result),
  };
}

/**
 * DingTalk's QR code, 300 by 300 unless you style it. Showing it starts a sign-in, and removing it
 * cancels that sign-in.
 *
 * @example
 * <DingTalkQrCode v-if="!result" />
 */
export const DingTalkQrCode: DefineComponent = defineComponent({
  name: 'DingTalkQrCode',
  setup(_props, { slots }) {
    defineDingTalkQrCode();
    return () => h(QR_TAG, slots.default?.());
  },
});
