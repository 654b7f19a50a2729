package dev.sparkloop.sbtplugin

import sbt._

/** Runs a project's generators, its compilers or its packaging, and says what they made. */
object Outputs {
  def generate(project: BuildProject): Map[String, Any] = {
    val roots = project.files("managedResourceDirectories")
    // As in packageBin, a file outside those folders goes to the top of the jar.
    def nameInJar(file: File) = roots.flatMap(IO.relativize(_, file)).headOption.getOrElse(file.getName)
    Map(
      "id" -> project.id,
      "sources" -> project.files("managedSources"),
      "resources" -> project.files("managedResources").filter(_.isFile).map(file => nameInJar(file).replace('\\', '/') -> file).toMap
    )
  }

  def compile(project: BuildProject, withTests: Boolean): Map[String, Any] = Map(
    "id" -> project.id,
    "main" -> project.files("products"),
    "tests" -> (if (withTests) project.tests.files("products") else Nil),
    "testTasks" -> (if (withTests) new TestTasks(project.tests).compiled else Nil)
  )

  def pack(project: BuildProject, bundles: Boolean): Map[String, Any] = {
    println(s"[sparkloop] Packaging ${project.id}")
    val jar = project.files("packageBin").head
    Map("id" -> project.id, "jar" -> jar, "bundle" -> (if (bundles && Assembly.isIn(project)) Some(Assembly.run(project)) else None))
  }
}
