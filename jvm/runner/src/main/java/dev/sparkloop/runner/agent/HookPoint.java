package dev.sparkloop.runner.agent;

/** The methods of one class that call one of {@link Hooks#HANDLERS}. */
final class HookPoint {
  final String owner;
  final String signature;
  final int handlerIndex;
  final boolean mayReplace;

  HookPoint(String owner, String signature, int handlerIndex, boolean mayReplace) {
    this.mayReplace = mayReplace;
    this.owner = owner;
    this.signature = signature;
    this.handlerIndex = handlerIndex;
  }
}
