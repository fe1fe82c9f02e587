export function tune(name: string, value: number): number {
  return process.env[`T_${name}`] === undefined ? value : Number(process.env[`T_${name}`]);
}
