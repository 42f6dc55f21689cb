// Runs the projection off the page's thread, since it takes a second or two.

import { project } from './projection.js';

onmessage = ({ data }) => postMessage(project(data));
