package dev.sparkloop.sbtplugin

import sbt._
import scala.util.Try

/** Finds what a build adds to sbt's own way from sources to a jar. A task is opaque, so only its origin tells. */
object Steps {
  private val Generators = Set("sourceGenerators", "resourceGenerators", "managedSources", "managedResources")

  /** Tasks between the sources and the jar, each with the task axis in which it matters. */
  private val Rewriters = Set(
    "sources",
    "resources",
    "copyResources",
    "compile",
    "compileIncremental",
    "manipulateBytecode",
    "products",
    "packageBin",
    "packageBin/mappings",
    "assembly/assembledMappings"
  )

  /** The plugins whose generators read only settings and schemas, by a word of their class names. */
  private val KnownGenerators = Seq("BuildInfo", "Protoc", "Protobuf", "Avro", "Antlr", "Scrooge", "Scalaxb")

  /** The plugins that hook into those tasks and leave the jar as it is. */
  private val Harmless = "(?is).*(scalafmt|scalafix|scalariform|scalastyle|javaformatter|semanticdb|headerplugin|sbtassembly|AssemblyPlugin).*"

  def of(project: BuildProject): Seq[Map[String, Any]] =
    customised(project).filterNot(_._2.matches(Harmless)).flatMap { case (name, origin) =>
      if (project.config == Test && (name.matches("packageBin.*|assembly/.*") || isForSchemas(origin) && !hasSchemas(project))) None
      else if (Generators(name)) KnownGenerators.find(word => !isInBuild(origin) && origin.contains(word)) match {
        case Some(known) => Some(step(known, isGenerator = true, Some(schemaFolders(project))))
        case None        => Some(step(name, isGenerator = true, None))
      }
      else if (Rewriters(name)) Some(step(name, isGenerator = false, None))
      else None
    }.distinct

  /** Whether the build chooses its files by code of its own, so that a new file may or may not be among them. */
  def hasOwnFilters(project: BuildProject): Boolean =
    customised(project).exists { case (name, origin) =>
      name.matches("((unmanagedSources|unmanagedResources)/)?(includeFilter|excludeFilter)|unmanaged(Sources|Resources)") &&
      !origin.matches(Harmless)
    }

  def isCustomised(project: BuildProject, key: String): Boolean =
    customised(project).exists(found => found._1.matches("(test/)?" + key) && !found._2.contains("Jupiter"))

  private def step(name: String, isGenerator: Boolean, inputs: Option[Seq[File]]): Map[String, Any] =
    Map("name" -> name, "isGenerator" -> isGenerator, "inputs" -> inputs)

  /** The keys that something other than sbt itself sets for this project's configuration, and where each is set. */
  private def customised(project: BuildProject): Seq[(String, String)] =
    project.build.extracted.structure.settings.flatMap { setting =>
      val scope = setting.key.scope
      val applies =
        scope.project.toOption.forall(axis => axis == project.ref || axis.isInstanceOf[BuildRef]) &&
          scope.config.toOption.forall(_.name == project.config.name)
      val origin = setting.pos.toString
      val name = scope.task.toOption.fold("")(_.label + "/") + setting.key.key.label
      if (applies && !isSbts(origin)) Some((name, origin)) else None
    }

  private def isSbts(origin: String): Boolean =
    origin == "NoPosition" || origin.matches("(?s).*(\\(sbt\\.|[ (/](Defaults|Settings|Load|RemoteCache|BuildServerProtocol)\\.scala).*")

  private def isForSchemas(origin: String): Boolean = !isInBuild(origin) && KnownGenerators.tail.exists(origin.contains)

  /** Such plugins add a generator to the Test configuration of every project, though few have schemas there. */
  private def hasSchemas(project: BuildProject): Boolean =
    schemaFolders(project).exists(folder => folder.isDirectory && folder.getPath.matches(".*src.test.*"))

  private def isInBuild(origin: String): Boolean = origin.contains(".sbt,")

  /** The folders that the settings of schema compilers name, such as avroSource and PB.protoSources. */
  private def schemaFolders(project: BuildProject): Seq[File] =
    project.build.extracted.structure.index.keyMap.keys.toSeq.sorted
      .filter(_.matches("(?i).*(proto|avro|antlr|thrift|xsd|wsdl).*(source|include).*"))
      .flatMap(name => Try(project.definition(name)).getOrElse(None).toSeq)
      .flatMap {
        case file: File    => Seq(file)
        case files: Seq[_] => files.collect { case file: File => file }
        case _             => Nil
      }
}
