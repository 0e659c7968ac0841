// `${NAME}` in connection fields and URLs.

const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;

/**
 * `$${NAME}` is that text itself. In the user and password of a URL, a value is percent-encoded.
 *
 * @param refuse makes the error for a variable that is not set
 */
export function expand(text: string, refuse: (reason: string) => Error): string {
  const credentialsEnd = /^[a-z]+:\/\/[^/?#]*@/i.exec(text)?.[0].length ?? 0;
  return text.replace(VARIABLE, (whole, escaped, name, at) => {
    if (escaped) return whole.slice(1);
    const value = process.env[name];
    if (typeof value !== 'string') throw refuse(`needs the environment variable ${name}, which is not set`);
    return at < credentialsEnd ? encodeURIComponent(value) : value;
  });
}
