/** The folder of files that a browser loads. */
export const CONSOLE_FILES = new URL('./console/', import.meta.url);
