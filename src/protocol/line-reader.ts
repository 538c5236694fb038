/** Cuts a stream of text into lines. Every channel carries one JSON message a line. */
export class LineReader {
  private partial = '';

  read(text: string): string[] {
    const lines = text.split('\n');
    lines[0] = this.partial + lines[0];
    this.partial = lines.pop() ?? '';
    return lines;
  }
}
