package dev.sparkloop.sbtplugin

import sbt._
import scala.util.Try

/**
 * The build that sbt has loaded. Keys are found by their names, because a plugin that defines one may be absent, and
 * because their types differ between versions of sbt.
 */
final class LoadedBuild(val state: State) {
  val extracted: Extracted = Project.extract(state)

  val projects: Seq[BuildProject] =
    extracted.structure.allProjectRefs.map(new BuildProject(_, this)).filter(_.has("compile"))

  def keyNamed(name: String): Option[AttributeKey[Any]] =
    extracted.structure.index.keyMap.get(name).map(_.asInstanceOf[AttributeKey[Any]])

  def idOf(ref: ProjectRef): String =
    if (ref.build == extracted.structure.root) ref.project else s"${ref.build}:${ref.project}"
}

/** One project of the build. Unless a call says otherwise, its keys are read in the configuration `config`. */
final class BuildProject(val ref: ProjectRef, val build: LoadedBuild, val config: Configuration = Compile) {
  val id: String = build.idOf(ref)

  def tests: BuildProject = new BuildProject(ref, build, Test)

  def scope(config: Configuration = this.config, task: String = ""): Scope = {
    val inConfig = Scope.Global.copy(project = Select(ref), config = Select(ConfigKey(config.name)))
    build.keyNamed(task).fold(inConfig)(key => inConfig.copy(task = Select(key)))
  }

  /** The value of a setting, or a task that has not been run. */
  def definition(name: String, in: Scope = scope()): Option[Any] =
    build.keyNamed(name).flatMap(key => build.extracted.getOpt(Scoped.scopedSetting(in, key)))

  def has(name: String): Boolean = definition(name).isDefined

  /** The value of a setting, or the result of a task. */
  def get(name: String, in: Scope = scope(), state: State = build.state): Option[Any] =
    definition(name, in).map {
      case _: Task[_] =>
        val key = build.keyNamed(name).get.asInstanceOf[AttributeKey[Task[Any]]]
        Project.extract(state).runTask(Scoped.scopedTask(in, key), state)._2
      case value => value
    }

  def list(name: String, in: Scope = scope()): Seq[Any] = get(name, in).toSeq.flatMap {
    case elements: Iterable[_] => elements.toSeq
    case single                => Seq(single)
  }

  def text(name: String): String = get(name).fold("")(_.toString)

  def texts(name: String, in: Scope = scope()): Seq[String] = list(name, in).map(value => expand(value.toString))

  def files(name: String, in: Scope = scope()): Seq[File] = list(name, in).map(toFile)

  def toFile(value: Any): File = value match {
    case file: File                => file
    case attributed: Attributed[_] => toFile(attributed.data)
    case virtual                   => new File(expand(Members.read(virtual, "id").toString))
  }

  /** sbt 2 writes a path from one of a few roots, as in ${CSR_CACHE}/org/acme/a.jar. */
  private def expand(text: String): String =
    if (!text.contains("${")) text
    else
      get("rootPaths").toSeq.flatMap(_.asInstanceOf[Map[String, Any]]).foldLeft(text) { (result, root) =>
        result.replace("${" + root._1 + "}", root._2.toString)
      }
}

/** Reads members of classes that this plugin is not compiled against. */
object Members {
  def read(target: Any, name: String): Any = target.asInstanceOf[AnyRef].getClass.getMethod(name).invoke(target)

  def tryRead(target: Any, name: String): Option[Any] = Try(read(target, name)).toOption
}
