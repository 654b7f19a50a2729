package dev.sparkloop.launcher.guest;

/** The outside of a run: where its output goes, and who may cancel it. Any thread may call. */
public interface GuestListener {
  void output(boolean isStderr, byte[] bytes, int offset, int length);

  /** A whole sentence for the user. */
  void notice(String text);

  /** Asked many times a second. */
  boolean isCancelled();

  /** Told when one of these changes. The tasks are those of the run's Spark jobs now under way. */
  default void progress(int tasksDone, int tasks, boolean isWriting) {}
}
