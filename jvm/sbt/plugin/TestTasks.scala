package dev.sparkloop.sbtplugin

import java.lang.management.ManagementFactory
import sbt._

/** Describes what `sbt test` does for a project, in the shape of src/project/tests/test-task.ts. */
final class TestTasks(project: BuildProject) {
  private val inTest = project.scope(task = "test")
  private lazy val options = project.list("testOptions", inTest)

  /** Whether only compiled tests can tell which suites run, and in which JVMs. */
  def needsCompiledTests: Boolean =
    options.exists(_.isInstanceOf[Tests.Filter]) || Steps.isCustomised(project, "testGrouping|definedTests")

  def usual: Map[String, Any] = {
    val isForked = project.get("fork", inTest).contains(true)
    val excluded = options.collect { case exclude: Tests.Exclude => exclude.tests.toSeq }.flatten
    task(project.get("forkOptions", inTest).filter(_ => isForked), Map("excludes" -> excluded.map(patternOf)))
  }

  /** One for each group of suites. This compiles the tests. */
  def compiled: Seq[Map[String, Any]] =
    project.list("testGrouping", inTest).map(_.asInstanceOf[Tests.Group]).flatMap { group =>
      val names = group.tests.map(_.name).filter { name =>
        options.forall {
          case filter: Tests.Filter   => filter.filterTest(name)
          case exclude: Tests.Exclude => !exclude.tests.exists(_ == name)
          case _                      => true
        }
      }
      val fork = Some(group.runPolicy).collect { case own: Tests.SubProcess => own.config }
      if (names.isEmpty) None else Some(task(fork, Map("includes" -> names.map(patternOf))))
    }

  private def patternOf(suite: String): String = "%regex[\\Q" + suite.replace('.', '/') + "\\E\\$?\\.class]"

  private def task(fork: Option[Any], patterns: Map[String, Any]): Map[String, Any] = {
    val hasHooks = options.exists(option => option.isInstanceOf[Tests.Setup] || option.isInstanceOf[Tests.Cleanup])
    Map[String, Any](
      "name" -> "sbt",
      "frameworks" -> project.list("testFrameworks", inTest).map(it => framework(it.asInstanceOf[TestFramework])).distinct,
      "patterns" -> Seq(patterns),
      "notices" -> (if (hasHooks) Seq("The Tests.Setup and Tests.Cleanup of the build run only in sbt.") else Nil)
    ) ++ fork.fold(ownJvm)(options => forked(options.asInstanceOf[ForkOptions]))
  }

  private def forked(fork: ForkOptions): Map[String, Any] = Map(
    "javaOptions" -> fork.runJVMOptions,
    "env" -> fork.envVars,
    "cwd" -> fork.workingDirectory.getOrElse(file("."))
  )

  /** Tests that are not forked get sbt's own options and folder, and none of javaOptions and envVars. */
  private def ownJvm: Map[String, Any] = Map(
    "javaOptions" -> ManagementFactory.getRuntimeMXBean.getInputArguments.toArray.toSeq
      .map(_.toString)
      .filterNot(_.matches("(?s)-Dsbt\\..*|-Xms.*|-agentlib:jdwp.*")),
    "cwd" -> file(".")
  )

  private def framework(framework: TestFramework): Map[String, Any] = {
    val arguments = options.collect {
      case argument: Tests.Argument if argument.framework.forall(_.implClassNames == framework.implClassNames) =>
        argument.args
    }.flatten
    def listed(flag: String) = arguments.filter(_.startsWith(flag)).flatMap(_.stripPrefix(flag).split(',').toSeq)
    // Only sbt's plugin for JUnit 5 can find that framework's suites, so the JUnit Platform runs them directly.
    if (framework.implClassNames.exists(_.contains("jupiter")))
      Map("launcher" -> "junit-platform", "includeTags" -> listed("--include-tags="), "excludeTags" -> listed("--exclude-tags="))
    else Map("launcher" -> "sbt", "classNames" -> framework.implClassNames, "arguments" -> arguments)
  }
}
