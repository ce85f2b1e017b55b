import { printable } from './printable.ts';

export const warn = (message: string): void => console.error(`Warning: ${printable(message)}`);
