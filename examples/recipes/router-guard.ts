import { signInStore } from 'dingtalk-signin/renderer';
import type { Router } from 'vue-router';

export function guardRoutes(router: Router): void {
  // 刚启动时还不知道是否已登录，所以第一次导航要先等待。
  const loaded = new Promise<void>((resolve) =>
    signInStore.subscribe(({ isLoading }) => isLoading || resolve()),
  );
  router.beforeEach(async ({ path }) => {
    await loaded;
    if (signInStore.getSnapshot().isSignedIn) return path === '/login' ? '/' : true;
    return path === '/login' || '/login';
  });
  // 登录、退出或登录过期时，离开不该停留的页面。
  signInStore.subscribe(({ isSignedIn }) => {
    const { path, matched } = router.currentRoute.value;
    if (matched.length > 0 && isSignedIn === (path === '/login'))
      void router.replace(isSignedIn ? '/' : '/login');
  });
}
