import { serveThread } from '../thread.ts';
import { studyFolder } from './folder.ts';

serveThread(studyFolder);
