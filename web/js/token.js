/** The user's token. Each path has its own, since a proxy may serve several services. */

const KEY = `hybem-token:${new URL(".", location.href).pathname}`;

/** Empty if there is none, or if the browser allows no storage. */
export function storedToken() {
  try {
    return localStorage.getItem(KEY) ?? "";
  } catch {
    return "";
  }
}

/** @param {string} token empty to forget it */
export function storeToken(token) {
  if (token) localStorage.setItem(KEY, token);
  else localStorage.removeItem(KEY);
}
