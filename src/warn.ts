/** For what nobody awaits. An app can listen with `process.on('warning')`. */
export function warn(message: string): void {
  process.emitWarning(message, 'SearchMagicWarning');
}
