// The entry of the bundle that a project without a DOM of its own gets.
export { Window } from 'happy-dom';
