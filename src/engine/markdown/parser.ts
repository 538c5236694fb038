// Required on first use, so that a project with no Markdown does not pay for setting it up.
export { default } from 'markdown-it';
