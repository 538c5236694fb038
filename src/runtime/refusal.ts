/** A request about a value cannot be met. The message is for the user. */
export class Refusal extends Error {}
