const { connectRange } = globalThis.instantsearch.connectors;

/**
 * A range widget over a form with the inputs `least` and `most`. InstantSearch's own rangeInput disables itself when
 * fewer than two values are left, and its range then stays applied with no way to change it.
 */
export const rangeForm = connectRange(({ start, range, refine, widgetParams: { form } }) => {
  const inputs = [form.elements.least, form.elements.most];
  const hasRange = range.max > 0;
  for (const [at, input] of inputs.entries()) {
    const [min, max] = hasRange ? [range.min, range.max] : ['', ''];
    Object.assign(input, { min, max, placeholder: [min, max][at] });
    if (input !== document.activeElement) input.value = Number.isFinite(start[at]) ? start[at] : '';
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    const [least, most] = inputs.map((input) => input.valueAsNumber);
    // The connector ignores an end beyond the values that are left. Such an end narrows nothing, so it is open.
    refine([least > range.min ? least : undefined, most < range.max ? most : undefined]);
  };
});
