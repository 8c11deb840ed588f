/** Text with its control and direction-changing characters escaped. */
export function printable(text: string): string {
  const unprintable = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
  return text.replace(unprintable, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
