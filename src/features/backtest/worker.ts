import { serveThread } from '../../runtime/thread.ts';
import { studyFolder } from './folder.ts';

await serveThread(studyFolder);
