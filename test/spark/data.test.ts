import { describe } from 'vitest';
import { dataSuite } from '../support/data-suite';
import { SPARKS } from '../support/spark-projects';

describe('the data of runs', () => dataSuite(SPARKS[1]));
