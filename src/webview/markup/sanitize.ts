// The first guard against a value's markup. The page's content security policy is the second.
import DOMPurify from 'dompurify';

const ADDRESSES = ['href', 'xlink:href', 'src', 'srcset', 'poster', 'background'];

function isAllowed(node: Element, attribute: string, address: string): boolean {
  // VS Code opens a clicked link in the browser, and asks first unless its domain is trusted.
  if (node instanceof HTMLAnchorElement)
    return attribute === 'href' && /^https?:\/\//i.test(address);
  if (['a', 'area'].includes(node.localName) || attribute === 'srcset') return false;
  return /^(#|data:image\/)/i.test(address);
}

DOMPurify.addHook('afterSanitizeAttributes', (node) => {
  for (const attribute of ADDRESSES) {
    const address = node.getAttribute(attribute);
    if (address !== null && !isAllowed(node, attribute, address)) node.removeAttribute(attribute);
  }
  if (node instanceof HTMLAnchorElement && node.href) node.title = node.href;
});

/** Gives an `html` element, so that a value's rules for `html` and `body` have something to match. */
export function sanitize(markup: string): Node {
  const root = DOMPurify.sanitize(markup, {
    WHOLE_DOCUMENT: true,
    RETURN_DOM: true,
    // Harmless once it can point only into its own picture.
    ADD_TAGS: ['use'],
    FORBID_TAGS: ['form'],
    // These take the focus, or lift an element above the panel's own parts.
    FORBID_ATTR: ['autofocus', 'popover', 'popovertarget', 'command', 'commandfor'],
  });
  return root ?? document.createDocumentFragment();
}
