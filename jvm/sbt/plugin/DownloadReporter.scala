package dev.sparkloop.sbtplugin

import lmcoursier.definitions.CacheLogger
import scala.collection.concurrent.TrieMap

/** Tells the service the size of each library that Coursier has downloaded. */
object DownloadReporter extends CacheLogger {
  private val sizes = TrieMap.empty[String, Long]

  override def downloadProgress(url: String, downloaded: Long): Unit =
    if (!url.matches(""".*\.(sha1|md5)""")) sizes.update(url, downloaded)

  override def downloadedArtifact(url: String, success: Boolean): Unit =
    sizes.remove(url).filter(_ => success).foreach(size => println("[sparkloop:downloaded] " + size))
}
