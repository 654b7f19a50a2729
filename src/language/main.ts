import { createConnection } from 'vscode-languageserver/node';
import { serveLanguage } from './server';

serveLanguage(createConnection());
