package dev.sparkloop.runner.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.objectweb.asm.Opcodes.*;

import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Makes a class tell {@link DatasetNotes} of each Dataset that it calls a method on, and of each
 * that a call gives it. Nothing is wrapped and no member is added, so stack traces, Spark's call
 * sites and serialVersionUIDs stay as they are.
 */
final class CallRewriter {
  private static final String NOTES = Type.getInternalName(DatasetNotes.class);

  private final ClassNode type = new ClassNode();
  private int calls;

  private CallRewriter() {}

  /** Returns null for a class that has nothing to do with Datasets. */
  static byte[] rewrite(byte[] bytes) {
    if (!new String(bytes, ISO_8859_1).contains("/Dataset")) {
      return null;
    }
    // ASM refuses a class file newer than itself, though it need not understand more of it.
    byte[] readable = bytes.clone();
    readable[7] = (byte) Math.min(bytes[7], V21);
    ClassReader reader = new ClassReader(readable);
    CallRewriter rewriter = new CallRewriter();
    reader.accept(rewriter.type, 0);
    for (MethodNode method : rewriter.type.methods) {
      if ((method.access & ACC_BRIDGE) == 0) {
        rewriter.addNotes(method);
      }
    }
    if (rewriter.calls == 0) {
      return null;
    }
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    rewriter.type.accept(writer);
    byte[] rewritten = writer.toByteArray();
    rewritten[7] = bytes[7];
    return rewritten;
  }

  private void addNotes(MethodNode method) {
    int line = 0;
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      if (instruction instanceof LineNumberNode) {
        line = ((LineNumberNode) instruction).line;
      } else if (instruction instanceof MethodInsnNode && line > 0 && type.sourceFile != null) {
        addNotes(method, (MethodInsnNode) instruction, line);
      }
    }
  }

  private void addNotes(MethodNode method, MethodInsnNode call, int line) {
    boolean isOnDataset = call.getOpcode() == INVOKEVIRTUAL && isDataset(call.owner);
    boolean givesDataset = givesDataset(call);
    if (!isOnDataset && !givesDataset) {
      return;
    }
    // None of the parts can hold a slash.
    String site =
        String.join(
            "/",
            type.name.replace('/', '.'),
            type.sourceFile.replaceFirst(".*/", ""),
            "" + line,
            call.name,
            "" + calls++);
    if (isOnDataset) {
      method.instructions.insertBefore(
          call, underArguments(call, method.maxLocals, note("used", site)));
    }
    if (givesDataset) {
      method.instructions.insert(call, note("made", site));
    }
  }

  /** A generic method, such as foldLeft, returns an Object that the caller casts. */
  private static boolean givesDataset(MethodInsnNode call) {
    Type result = Type.getReturnType(call.desc);
    AbstractInsnNode next = call.getNext();
    return result.getSort() == Type.OBJECT
        && (isDataset(result.getInternalName())
            || (next != null
                && next.getOpcode() == CHECKCAST
                && isDataset(((TypeInsnNode) next).desc)));
  }

  private static boolean isDataset(String name) {
    return name.equals("org/apache/spark/sql/Dataset")
        || name.equals("org/apache/spark/sql/classic/Dataset");
  }

  /** Passes the value on top of the stack to a method of DatasetNotes, and leaves it there. */
  private static InsnList note(String name, String site) {
    InsnList code = new InsnList();
    code.add(new InsnNode(DUP));
    code.add(new LdcInsnNode(site));
    code.add(
        new MethodInsnNode(INVOKESTATIC, NOTES, name, "(Ljava/lang/Object;Ljava/lang/String;)V"));
    return code;
  }

  /**
   * Moves a call's arguments into free variables while the code runs, so that it sees the receiver.
   */
  private static InsnList underArguments(MethodInsnNode call, int freeSlot, InsnList code) {
    int slot = freeSlot;
    for (Type argument : Type.getArgumentTypes(call.desc)) {
      code.insert(new VarInsnNode(argument.getOpcode(ISTORE), slot));
      code.add(new VarInsnNode(argument.getOpcode(ILOAD), slot));
      slot += argument.getSize();
    }
    return code;
  }
}
