/** The JSON that the server answers with. Whatever goes wrong, the error's message is fit to show. */
export async function fetchJson(url, options) {
  let response;
  let body;
  try {
    response = await fetch(url, options);
    body = await response.json();
  } catch (error) {
    if (error.name === 'AbortError') throw error;
    throw new Error('The server does not answer. Check that it is running, then search again.', { cause: error });
  }
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Gives a function that calls the server and abandons its own previous call, so a slow answer never wins. */
export function latestOnly() {
  let controller;
  return (name, params) => {
    controller?.abort();
    controller = new AbortController();
    return fetchJson(`api/${name}?${params}`, { signal: controller.signal });
  };
}
