// Node's flags that the worker needs. They are kept from the program, and so from its children.

/** Without it, Node exits when code is interrupted inside a callback. */
export const ALLOW_INTERRUPTS = '--no-force-async-hooks-checks';

/**
 * Compiled functions have larger frames, most of all with probes. With this many kilobytes in place of
 * V8's 984, they recurse about as deeply as the source does under Node.
 */
export const DEEPER_STACK = '--stack-size=1450';

export const VM_MODULES = '--experimental-vm-modules';

/** With these, Gloss can resolve and load a package's ES modules itself, and so load them again. */
export const RELOADING = [VM_MODULES, '--experimental-import-meta-resolve'];
