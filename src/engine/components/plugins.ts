/** Packages that a Vue application installs, and the calls that a stand-in of each answers. */
export const VUE_PLUGINS: Record<string, { calls: RegExp; remark: string } | undefined> = {
  pinia: undefined,
  '@tanstack/vue-query': undefined,
  '@unhead/vue': undefined,
  'vue-router': { calls: /^useRouter?$/, remark: 'a router with one empty route stands in' },
  'vue-i18n': {
    calls: /^useI18n$/,
    remark: 'no messages are loaded, so each key stands for itself',
  },
};

export const vuePluginsOf = ({ dependencies }: { dependencies: ReadonlySet<string> }): string[] =>
  Object.keys(VUE_PLUGINS)
    .filter((name) => dependencies.has(name))
    .map((name) => (name === '@unhead/vue' ? `${name}/client` : name));
