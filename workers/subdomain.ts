export { serve as default } from '../lib/parallel/commands.js';
