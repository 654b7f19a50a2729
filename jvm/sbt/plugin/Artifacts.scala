package dev.sparkloop.sbtplugin

import lmcoursier.{CoursierConfiguration, CoursierDependencyResolution}
import sbt._
import sbt.librarymanagement.{ModuleDescriptorConfiguration, UnresolvedWarningConfiguration, UpdateConfiguration}

/** Resolves artifacts from a project's repositories, without the versions that the project forces. */
final class Artifacts(project: BuildProject) {
  private lazy val configuration = project
    .get("csrConfiguration")
    .get
    .asInstanceOf[CoursierConfiguration]
    .withAutoScalaLibrary(false)
    .withForceVersions(Vector.empty)
    .withInterProjectDependencies(Vector.empty)
    .withReconciliation(Vector.empty)
    .withStrict(None)

  /** Each of `coordinates` is group:artifact:version, and may end in a classifier. */
  def resolve(coordinates: Seq[String], transitive: Boolean = true, excluding: Boolean = false): Seq[Map[String, Any]] = {
    val modules = coordinates.map(_.split(':')).map { parts =>
      val module = ModuleID(parts(0), parts(1), parts(2)).withIsTransitive(transitive)
      if (parts.length > 3) module.classifier(parts(3)) else module
    }
    val resolution = CoursierDependencyResolution(
      if (excluding) configuration else configuration.withExcludeDependencies(Vector.empty)
    )
    val descriptor = ModuleDescriptorConfiguration(ModuleID("dev.sparkloop", "artifacts", "0"), ModuleInfo("artifacts"))
      .withDependencies(modules.toVector)
      .withConfigurations(Vector(Compile))
    val log = project.build.state.log
    resolution.update(resolution.moduleDescriptor(descriptor), UpdateConfiguration(), UnresolvedWarningConfiguration(), log) match {
      case Left(unresolved) => throw unresolved.resolveException
      case Right(report) =>
        Artifacts.jarsIn(report, Seq(Compile.name)).map(jar => Artifacts.describe(jar._1, Some(jar._2)))
    }
  }
}

object Artifacts {
  def jarsIn(report: UpdateReport, configurations: Seq[String]): Seq[(File, ModuleID)] =
    for {
      configuration <- report.configurations if configurations.contains(configuration.configuration.name)
      module <- configuration.modules if !module.evicted
      artifact <- module.artifacts if artifact._2.getName.endsWith(".jar")
    } yield (artifact._2, module.module)

  /** A jar with no module is an unmanaged one, such as those in lib/. */
  def describe(file: File, module: Option[ModuleID]): Map[String, Any] = Map(
    "id" -> module.fold(file.getName)(known => s"${known.organization}:${known.name}"),
    "file" -> file,
    "mutable" -> module.forall(_.revision.endsWith("-SNAPSHOT"))
  )
}
