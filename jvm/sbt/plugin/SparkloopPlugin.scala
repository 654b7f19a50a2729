package dev.sparkloop.sbtplugin

import java.io.{BufferedReader, InputStreamReader}
import java.net.{InetAddress, Socket}
import java.nio.charset.StandardCharsets.UTF_8
import sbt._
import scala.util.control.NonFatal

/**
 * Answers the requests of Sparkloop's service until that hangs up. src/project/build-tools/sbt is the other end.
 *
 * sbt compiles these files with the build's definition, so they are written for both Scala 2.12 (sbt 1) and
 * Scala 3 (sbt 2).
 */
object SparkloopPlugin extends AutoPlugin {
  override def trigger = allRequirements
  override def globalSettings = Seq(Keys.commands += Command.command("sparkloopServe")(serve))
  override def requires = plugins.JvmPlugin
  override def projectSettings = Seq(Keys.csrLogger := Some(DownloadReporter))

  /** Each line names a folder with a request.properties, into which the answers go. */
  private lazy val requests: BufferedReader = {
    val socket = new Socket(InetAddress.getByName("127.0.0.1"), sys.env("SPARKLOOP_SBT_PORT").toInt)
    socket.getOutputStream.write((sys.env("SPARKLOOP_SBT_TOKEN") + "\n").getBytes(UTF_8))
    new BufferedReader(new InputStreamReader(socket.getInputStream, UTF_8))
  }

  private def serve(state: State): State = {
    releaseBootSocket(state)
    Option(requests.readLine()).fold(state) { folder =>
      val code =
        try {
          respond(new Request(file(folder)), new LoadedBuild(state))
          0
        } catch {
          // sbt has logged why a task failed.
          case _: Incomplete => 1
          case NonFatal(error) =>
            println("[error] " + error)
            error.printStackTrace(System.out)
            1
        }
      println("[sparkloop:done] " + code)
      "sparkloopServe" :: state
    }
  }

  private def respond(request: Request, build: LoadedBuild): Unit = {
    val modules = request.list("modules").flatMap(id => build.projects.find(_.id == id))
    request("action") match {
      case "model" =>
        val exports = build.projects.map(new ModuleExport(_, build, request))
        exports.foreach(_.announceSpark())
        exports.foreach(one => request.answer(one.describe()))
        if (request("tests").nonEmpty)
          build.projects.foreach(one => request.answer(new ModuleExport(one.tests, build, request).describe()))
      case "compileTests" =>
        modules.foreach(module => request.answer(Outputs.compile(module, request.list("withTests").contains(module.id))))
      case "generate" => modules.foreach(module => request.answer(Outputs.generate(module)))
      case _ => modules.foreach(module => request.answer(Outputs.pack(module, request("bundle") == module.id)))
    }
  }

  /** From 1.4 on, sbt holds this socket until it opens a shell. The user's own sbt could not start meanwhile. */
  private def releaseBootSocket(state: State): Unit =
    state.attributes.entries.filter(_.key.label == "bootServerSocket").map(_.value: Any).foreach {
      case socket: AutoCloseable => socket.close()
      case _                     => ()
    }
}
