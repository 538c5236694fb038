export const STYLESHEET = /\.(css|s[ac]ss|less|styl|pcss)$/i;

/** What only a bundler can import. */
export const ASSET =
  /\.(css|s[ac]ss|less|styl|pcss|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf|txt|md|html|graphql|gql)$/i;
