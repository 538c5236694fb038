// A page cannot see behind a proxy, nor tell one. So those that are made from now on are remembered.

const proxies = new WeakMap<object, { target: object | null; handler: object | null }>();

export const proxyParts = (
  value: unknown,
): { target: object | null; handler: object | null } | undefined => proxies.get(value as object);

export function rememberProxies(): void {
  const Original = Proxy;
  const { revocable } = Original;
  Original.revocable = <Target extends object>(target: Target, handler: ProxyHandler<Target>) => {
    const { proxy, revoke } = revocable(target, handler);
    proxies.set(proxy, { target, handler });
    const forget = (): void => {
      proxies.set(proxy, { target: null, handler: null });
      revoke();
    };
    return { proxy, revoke: forget };
  };
  globalThis.Proxy = new Original(Original, {
    construct(_, [target, handler]: [object, object]) {
      const proxy = new Original(target, handler);
      proxies.set(proxy, { target, handler });
      return proxy;
    },
  });
}
