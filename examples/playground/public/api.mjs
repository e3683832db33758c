/** Gives a function that calls the server and abandons its own previous call, so a slow answer never wins. */
export function latestOnly() {
  let controller;
  return async (name, params) => {
    controller?.abort();
    controller = new AbortController();
    const response = await fetch(`api/${name}?${params}`, { signal: controller.signal });
    const body = await response.json();
    if (!response.ok) throw new Error(body.error);
    return body;
  };
}
