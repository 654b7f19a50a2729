import { expect, onTestFinished, test } from 'vitest';
import { condaPackage, hasCondaForge } from '../../scripts/installs';
import { currentEnvironment } from '../../src/common/environment';
import { findJdks } from '../../src/project/jdk/find';
import { cliFor } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { javaJob, javaPom, sparkSql } from '../support/spark-projects';
import { EVERY_MINOR } from '../support/spark-releases';
import { VISITS } from '../support/visits-job';

/** The factor is used in an RDD's task, and in a bean that Spark SQL's generated code reads. */
const sums = (factor) =>
  javaJob(
    'Sums',
    `System.out.println(sc().parallelize(Arrays.asList(1, 2, 3), 2).map(n -> n * ${factor}).reduce(Integer::sum));
     System.out.println(spark().range(4).map((MapFunction<Long, Item>) Item::of, Encoders.bean(Item.class))
         .selectExpr("sum(value)").first());
     System.out.println(System.getProperty("java.specification.version"));`,
    `public static class Item {
       private long value;
       static Item of(long value) { Item item = new Item(); item.value = value; return item; }
       public long getValue() { return value * ${factor}; }
       public void setValue(long value) { this.value = value; }
     }`,
  );

async function useJdk(cli, major) {
  // A mirror's certificate may be known to the machine's own JDK alone.
  const [usual] = await findJdks({ env: currentEnvironment() });
  cli.env.MAVEN_OPTS = `${process.env.MAVEN_OPTS} -Djavax.net.ssl.trustStore=${usual.home}/lib/security/cacerts`;
  cli.env.JAVA_HOME = condaPackage('openjdk', String(major));
}

test.for(EVERY_MINOR)(
  'Spark $version on JDK $jdk runs an edit warm, reports on it, and guards a checkpoint',
  async ({ jdk, ...spark }, { skip }) => {
    skip(jdk !== 17 && !hasCondaForge, `JDK ${jdk} needs micromamba.`);
    const root = scratchFolder(onTestFinished, {
      'pom.xml': javaPom([sparkSql(spark)]),
      ...sums(10),
      ...VISITS,
    });
    const cli = cliFor(root, onTestFinished);
    if (jdk !== 17) await useJdk(cli, jdk);
    const java = { 8: '1.8', 17: '\\d+' }[jdk] ?? jdk;

    const first = await cli.json(['run', 'Sums']);
    expect(first.stdout, first.stderr).toMatch(new RegExp(`^60\n\\[60\\]\n${java}\n$`));
    const [{ pid }] = await cli.json(['sessions']);
    cli.write(sums(7));
    const edited = await cli.json(['run', 'Sums']);
    expect(edited.stdout, edited.stderr).toMatch(/^42\n\[42\]\n/);
    // Executors before Spark 3.5 cannot be given new classes, so only the JVM is kept.
    expect(edited.appId === first.appId).toBe(parseFloat(spark.version) >= 3.5);
    expect((await cli(['report', String(edited.id)])).stdout).toMatch(/first at Sums\.java[^]*Range/);

    const counted = await cli.json(['run', 'Visits', '--', 'city', 'page']);
    expect(counted.stdout, counted.stderr).toBe('[Oslo,home,2]\n');
    cli.write({ 'in/1.csv': 'Oslo,home\n' });
    const swapped = await cli.json(['run', 'Visits', '--', 'page', 'city']);
    expect(swapped, swapped.stderr).toMatchObject({ state: 'FAILED', stdout: '' });
    expect(swapped.failure.message).toContain(
      'from (city: string, page: string) to (page: string, city: string)',
    );
    const resumed = await cli.json(['run', 'Visits', '--', 'city', 'page']);
    expect(resumed.stdout, resumed.stderr).toBe('[Oslo,home,3]\n');

    for (const { stderr } of [first, edited, counted, resumed])
      expect(stderr).not.toMatch(/is off, because|is replaced|have gaps|CheckpointCompatible/);
    expect(await cli.json(['sessions'])).toMatchObject([{ pid, sparkVersion: spark.version }]);
  },
);
