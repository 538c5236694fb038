// A runner wants a reporter's file. The reporter itself is in the process already.
module.exports = Reflect.get(process, Symbol.for('gloss.reporter')) as unknown;
