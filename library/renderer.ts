export type { Problem } from '../core/problems/problem.ts';
export type { PageAccount as Account } from '../preload/sign-in-contract.ts';
export { defineDingTalkQrCode } from '../renderer/sign-in/qr-element.ts';
export { signInStore, type SignIn } from '../renderer/sign-in/store.ts';
