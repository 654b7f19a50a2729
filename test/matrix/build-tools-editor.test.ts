import { expect, onTestFinished, test } from 'vitest';
import { sparkloop } from '../editor/support/projects';
import { eventually } from '../editor/support/workbench';
import { sbtEnv } from '../support/build-tools';
import { scratchFolder } from '../support/scratch';
import { openInEditor } from './support/editor';

const BUILD = `scalaVersion := "3.3.6"
version := "early"
libraryDependencies += ("org.apache.spark" %% "spark-sql" % "4.0.1" % Provided).cross(CrossVersion.for3Use2_13)
`;

const JOB = `import org.apache.spark.sql.SparkSession

object Marker

@main def countRows(): Unit =
  val spark = SparkSession.builder().getOrCreate()
  val rows = spark.sparkContext.parallelize(1 to 4).map(_ * 2).count()
  println(s"counted $rows in \${Marker.getClass.getPackage.getImplementationVersion}")
`;

test('in VS Code, a Scala 3 job of an sbt build runs again at a save of its source or its build', async () => {
  const project = scratchFolder(onTestFinished, {
    'build.sbt': BUILD,
    'project/build.properties': 'sbt.version=1.12.6\n',
    'src/main/scala/Job.scala': `package jobs\n${JOB}`,
  });
  const { window, home } = await openInEditor(project, sbtEnv());
  const shows = (pattern) => eventually(() => window.output()).toMatch(pattern);

  await window.row('Jobs', 'countRows').click();
  await window.lens('Run on Save: off').click();
  await window.lens('Run jar-class').click();
  await shows(/counted 4 in early[^]*FINISHED/);
  await window.typeOver('counted', 'found');
  await window.save();
  await shows(/found 4 in early[^]*FINISHED/);
  await window.screenshot('a Scala 3 job of an sbt build');
  await window.open('build.sbt');
  await window.typeOver('early', 'late');
  await window.save();
  await shows(/found 4 in late[^]*FINISHED/);
  expect(JSON.parse(sparkloop(home, project, 'runs', '--json'))).toHaveLength(3);
});
