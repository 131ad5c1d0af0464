export { serve as default } from './commands.js';
