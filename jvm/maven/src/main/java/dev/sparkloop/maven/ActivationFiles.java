package dev.sparkloop.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.model.ActivationFile;
import org.apache.maven.model.Profile;
import org.apache.maven.project.MavenProject;

/** The files whose presence turns a profile on or off. */
final class ActivationFiles {
  private ActivationFiles() {}

  /** A parent's profiles are tested against the folder of the module that inherits them. */
  static List<File> of(MavenProject declaring, MavenProject module) {
    List<File> files = new ArrayList<>();
    for (Profile profile : declaring.getOriginalModel().getProfiles()) {
      ActivationFile test =
          profile.getActivation() == null ? null : profile.getActivation().getFile();
      if (test == null) {
        continue;
      }
      for (String path : new String[] {test.getExists(), test.getMissing()}) {
        if (path != null) {
          // Maven 3.6 has by now resolved the path against the parent's own folder.
          String folder = declaring.getBasedir() + File.separator;
          String inherited = path.startsWith(folder) ? path.substring(folder.length()) : path;
          for (String candidate : new String[] {path, inherited}) {
            File file = new File(interpolate(candidate, module));
            files.add(file.isAbsolute() ? file : new File(module.getBasedir(), file.getPath()));
          }
        }
      }
    }
    return files;
  }

  private static String interpolate(String path, MavenProject module) {
    String basedir = module.getBasedir().getPath();
    String result = path.replace("${basedir}", basedir).replace("${project.basedir}", basedir);
    for (String name : module.getProperties().stringPropertyNames()) {
      result = result.replace("${" + name + "}", module.getProperties().getProperty(name));
    }
    for (String name : System.getProperties().stringPropertyNames()) {
      result = result.replace("${" + name + "}", System.getProperty(name));
    }
    return result;
  }
}
