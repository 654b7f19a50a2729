package dev.sparkloop.sbtplugin

import sbt._
import scala.util.Try
import scala.util.control.NonFatal

/** Describes one project, or its tests, in the shape of src/project/build/exported/report.ts. It compiles nothing. */
final class ModuleExport(project: BuildProject, build: LoadedBuild, request: Request) {
  private val isTests = project.config == Test
  private val artifacts = new Artifacts(project)
  private val directory = project.files("baseDirectory").head
  private val scalaVersion = project.text("scalaVersion")
  private val inCompile = project.scope(task = "compile")

  /** The configurations in which this project uses each sibling, such as "compile" or "test->test". */
  private val siblings: Seq[(String, Seq[(String, String)])] =
    project.get("thisProject").get.asInstanceOf[ResolvedProject].dependencies.map { dependency =>
      val mappings = dependency.configuration.getOrElse("compile").split(';').toSeq.map(_.split("->")).flatMap { sides =>
        sides(0).split(',').toSeq.map(own => (own.trim, sides.lift(1).getOrElse("compile").trim))
      }
      (build.idOf(dependency.project), mappings.filter(_._1.matches("compile|provided|runtime|optional|\\*" + (if (isTests) "|test" else ""))))
    }

  def announceSpark(): Unit = {
    val binary = if (scalaVersion.startsWith("3")) "2.13" else project.text("scalaBinaryVersion")
    project
      .list("libraryDependencies")
      .map(_.asInstanceOf[ModuleID])
      .filterNot(_.configurations.exists(_.matches("(?i)test|it")))
      .map(module => (module.organization + ":" + module.name + (if (module.name.contains("_")) "" else "_" + binary), module))
      .find(_._1.matches(request("spark.module")))
      .foreach(found => println(s"[sparkloop:spark] ${found._1}:${found._2.revision} $directory"))
  }

  def describe(): Map[String, Any] = {
    println(s"[sparkloop] Resolving the dependencies of ${project.id}")
    val known = layout ++ Map(
      "id" -> project.id,
      "path" -> project.id,
      "toolVersion" -> project.text("sbtVersion"),
      "manifest" -> manifest,
      "steps" -> Steps.of(project),
      "shading" -> (if (isTests) None else Assembly.shadingOf(project)),
      "testsOf" -> (if (isTests) Some(project.id) else None),
      "obstacle" -> obstacle
    )
    try known ++ dependencies ++ compilers
    catch { case NonFatal(error) => known + ("unresolved" -> reasonOf(error)) }
  }

  private def layout: Map[String, Any] = {
    val sourceRoots = project.files("unmanagedSourceDirectories")
    val resourceRoots = project.files("unmanagedResourceDirectories")
    def files(root: File, includes: String*) = Map("directory" -> root, "includes" -> includes, "excludes" -> Seq("**/.*"))
    val inBase = if (!isTests && project.get("sourcesInBase").contains(true)) Seq(files(directory, "*.scala", "*.java")) else Nil
    Map(
      "directory" -> directory,
      "outputFolders" -> project.files("target"),
      "sources" -> (sourceRoots.map(files(_, "**/*.scala", "**/*.java")) ++ inBase),
      "resources" -> resourceRoots.map(files(_)),
      "sourceFiles" -> project.files("unmanagedSources"),
      "resourceFiles" -> project.files("unmanagedResources").filter(_.isFile),
      "hasOwnFilters" -> Steps.hasOwnFilters(project),
      "resourceRoots" -> resourceRoots,
      "test" -> Map(
        "sourceRoots" -> project.files("unmanagedSourceDirectories", project.scope(Test)),
        "resourceRoots" -> project.files("unmanagedResourceDirectories", project.scope(Test))
      )
    )
  }

  private def dependencies: Map[String, Any] = {
    val report = project.get("update").get.asInstanceOf[UpdateReport]
    val resolved = Artifacts.jarsIn(report, Seq("compile-internal", "runtime-internal", "compile", "runtime") ++ testConfigurations)
    val modules = resolved.map(jar => (jar._1.getCanonicalFile, jar._2)).toMap
    val onClasspath = siblings.filter(_._2.nonEmpty).map { sibling =>
      val used = sibling._2.map(_._2).find(!_.matches("compile|runtime|default.*")).getOrElse("")
      Map[String, Any]("module" -> sibling._1, "classifier" -> (if (isTests && used == "test") "tests" else used))
    }
    def classpath(config: Configuration) = onClasspath ++ project
      .files("externalDependencyClasspath", project.scope(config))
      .map(file => Artifacts.describe(file, modules.get(file.getCanonicalFile)))
    if (isTests) testDependencies(classpath(Test), resolved.map(_._2))
    else mainDependencies(classpath(Compile), classpath(Runtime), resolved)
  }

  private def testConfigurations: Seq[String] = if (isTests) Seq("test-internal", "test") else Nil

  /** sbt gives test frameworks its own copy of the interface that they implement. */
  private def testDependencies(classpath: Seq[Map[String, Any]], modules: Seq[ModuleID]): Map[String, Any] = Map(
    "compile" -> classpath,
    "runtime" -> (classpath ++ artifacts.resolve(Seq("org.scala-sbt:test-interface:1.0"))).distinct,
    "longLived" -> ("org.scala-sbt:test-interface" +: longLivedAmong(modules)),
    "testTasks" -> Seq(new TestTasks(project).usual)
  )

  /** sbt's report does not reliably say what needs what, so these modules are resolved by themselves. */
  private def longLivedAmong(modules: Seq[ModuleID]): Seq[Any] = {
    val roots = modules
      .filter(module => s"${module.organization}:${module.name}".matches(request("tests.longLived")))
      .map(module => s"${module.organization}:${module.name}:${module.revision}")
      .distinct
    artifacts.resolve(roots, excluding = true).map(_("id"))
  }

  private def mainDependencies(
      compile: Seq[Map[String, Any]],
      runtime: Seq[Map[String, Any]],
      resolved: Seq[(File, ModuleID)]
  ): Map[String, Any] = {
    val sparks = resolved
      .map(_._2)
      .filter(module => s"${module.organization}:${module.name}".matches(request("spark.module")))
      .map(module => s"${module.organization}:${module.name}:${module.revision}")
      .distinct
    // The build may exclude just what cannot be had.
    val spark = Try(withDependencies(sparks, excluding = false)).getOrElse(withDependencies(sparks, excluding = true))
    Map("compile" -> compile, "runtime" -> runtime, "spark" -> spark, "sparkModules" -> sparks)
  }

  /**
   * A module that another one brings is not asked for by itself, because that would undo the other's exclusions.
   * spark-sql-api would then bring stand-ins for Spark's own classes, so it comes last.
   */
  private def withDependencies(sparks: Seq[String], excluding: Boolean): Seq[Map[String, Any]] =
    sparks
      .sortBy(_.contains(":spark-sql-api_"))
      .foldLeft((Seq.empty[String], Seq.empty[Map[String, Any]])) { case ((asked, jars), module) =>
        if (jars.exists(jar => module.startsWith(s"${jar("id")}:"))) (asked, jars)
        else (asked :+ module, artifacts.resolve(asked :+ module, excluding = excluding))
      }
      ._2

  private def compilers: Map[String, Any] = {
    val compiler = request.forScala(scalaVersion, "compiler")
    val tools =
      try Map[String, Any](
          "zinc" -> artifacts.resolve(request.list("zinc")),
          "scalaCompiler" -> (if (compiler.isEmpty) Nil else artifacts.resolve(compiler)),
          "scalaBridge" -> request.forScala(scalaVersion, "bridge").flatMap(one => artifacts.resolve(Seq(one), transitive = false))
        )
      catch { case NonFatal(error) => Map[String, Any]("toolsFailure" -> reasonOf(error)) }
    tools ++ Map(
      "javacOptions" -> project.texts("javacOptions", inCompile),
      "scala" -> Map(
        "version" -> scalaVersion,
        "options" -> project.texts("scalacOptions", inCompile),
        "order" -> project.text("compileOrder")
      )
    )
  }

  /** What packageBin writes. Asking sbt would compile the project, to find its main class. */
  private def manifest: Map[String, String] = Map(
    "Specification-Title" -> project.text("name"),
    "Specification-Version" -> project.text("version"),
    "Specification-Vendor" -> project.text("organizationName"),
    "Implementation-Title" -> project.text("name"),
    "Implementation-Version" -> project.text("version"),
    "Implementation-Vendor" -> project.text("organizationName"),
    "Implementation-Vendor-Id" -> project.text("organization")
  )

  private def obstacle: Option[String] =
    if (project.text("scalaOrganization") != "org.scala-lang" || project.get("scalaHome").exists(_ != None))
      Some("it has a Scala compiler of its own")
    else if (isTests && new TestTasks(project).needsCompiledTests)
      Some("code in the build chooses or groups them")
    else None

  private def reasonOf(error: Throwable): String = error match {
    case incomplete: Incomplete => Incomplete.allExceptions(incomplete).headOption.fold(incomplete.toString)(reasonOf)
    case other                  => Option(other.getMessage).getOrElse(other.toString)
  }
}
