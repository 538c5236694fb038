/**
 * What an editor's element shows, line by line. Playwright sends this function to the page as
 * text, so it can use nothing from outside itself.
 */
export function readEditor(editor) {
  const plain = (text) => text.replaceAll('\u00a0', ' ');
  const topOf = (element) => Math.round(element.getBoundingClientRect().top);
  const rowsAt = (selector, top) =>
    [...editor.querySelectorAll(selector)].filter((element) => topOf(element) === top);

  const unquote = (content) =>
    content
      .slice(1, -1)
      .replace(/\\(?:([\da-f]{1,6}) ?|(.))/gi, (_, hex, character) =>
        hex ? String.fromCodePoint(parseInt(hex, 16)) : character,
      );

  const textAfter = (span) => {
    const { content, color, backgroundColor, opacity, fontStyle } = getComputedStyle(
      span,
      ':after',
    );
    const text = content.startsWith('"') ? plain(unquote(content)).trim() : '';
    if (!text) return [];
    const { left, right, top, height } = span.getBoundingClientRect();
    const point = { x: left + Math.min((right - left) * 0.8, 60), y: top + height / 2 };
    return [{ text, color, backgroundColor, opacity, fontStyle, ...point }];
  };

  const characterCentres = (row) => {
    const points = [];
    const range = document.createRange();
    const walker = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      for (let index = 0; index < walker.currentNode.length; index++) {
        range.setStart(walker.currentNode, index);
        range.setEnd(walker.currentNode, index + 1);
        const { x, y, width, height } = range.getBoundingClientRect();
        points.push({ x: x + width / 2, y: y + height / 2 });
      }
    }
    return points;
  };

  // Rows are recycled out of order, so a row's number is the one in the gutter at its height.
  return [...editor.querySelectorAll('.margin-view-overlays .line-numbers')].flatMap((number) => {
    const top = topOf(number.parentElement);
    const [row] = rowsAt('.view-lines > .view-line', top);
    if (!row || !number.textContent) return [];
    const fromExtension = '[class*="TextEditorDecorationType"]';
    const backgrounds = [...rowsAt('.view-overlays > div', top), row]
      .flatMap((layer) => [...layer.querySelectorAll(fromExtension)])
      .map((element) => getComputedStyle(element).backgroundColor);
    return {
      line: Number(number.textContent),
      text: plain(row.textContent),
      points: characterCentres(row),
      after: [...row.querySelectorAll(fromExtension)].flatMap(textAfter),
      tints: [...new Set(backgrounds)].filter((color) => color !== 'rgba(0, 0, 0, 0)'),
    };
  });
}
