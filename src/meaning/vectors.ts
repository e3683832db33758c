/** A direction, in 8 bits for each dimension. */
export type Vector = Int8Array;

const GREATEST = 127;

/**
 * Scales the numbers so that the greatest fills a byte. A cosine ignores the scale, so that is not kept.
 * @example quantize([0.1, -0.4, 0.2]) // [32, -127, 64]
 */
export function quantize(numbers: readonly number[]): Vector {
  const greatest = numbers.reduce((most, number) => Math.max(most, Math.abs(number)), 0) || 1;
  return Int8Array.from(numbers, (number) => Math.round((number / greatest) * GREATEST));
}

/** 1 for the same direction, and about 0 for unrelated texts. A vector of zeros is near to nothing. */
export function cosine(one: Vector, other: Vector): number {
  let product = 0;
  let oneSquared = 0;
  let otherSquared = 0;
  for (let index = 0; index < one.length; index++) {
    const a = one[index] as number;
    const b = other[index] as number;
    product += a * b;
    oneSquared += a * a;
    otherSquared += b * b;
  }
  return product && product / Math.sqrt(oneSquared * otherSquared);
}

/** What the driver stores as binary data. */
export function toBytes({ buffer, byteOffset, length }: Vector): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** The driver gives a `Binary`, or with its option `promoteBuffers` the bytes themselves. */
export function fromBytes(stored: unknown): Vector | undefined {
  const bytes = ArrayBuffer.isView(stored) ? stored : (stored as { buffer?: unknown } | null | undefined)?.buffer;
  return ArrayBuffer.isView(bytes) ? new Int8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) : undefined;
}
