export function tune(name: string, value: number): number {
  return Number(process.env[name] ?? value);
}
