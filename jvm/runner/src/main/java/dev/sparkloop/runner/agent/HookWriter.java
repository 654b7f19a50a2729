package dev.sparkloop.runner.agent;

import static org.objectweb.asm.Opcodes.*;

import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes the call to a hook at the start of a method or constructor. */
final class HookWriter extends MethodVisitor {
  private static final String OBJECT = "java/lang/Object";

  private final HookPoint point;
  private final boolean isConstructor;
  private final boolean isStatic;
  private final Type type;

  private HookWriter(
      MethodVisitor next, HookPoint point, int access, String name, String descriptor) {
    super(ASM9, next);
    this.point = point;
    this.isConstructor = name.equals("<init>");
    this.isStatic = (access & ACC_STATIC) != 0;
    this.type = Type.getMethodType(descriptor);
  }

  static byte[] rewrite(byte[] bytes, List<HookPoint> points) {
    // ASM refuses a class file newer than itself, though all that it must do here is copy it.
    byte[] readable = bytes.clone();
    readable[7] = (byte) Math.min(bytes[7], V21);
    ClassReader reader = new ClassReader(readable);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String generics, String[] exceptions) {
            MethodVisitor next = super.visitMethod(access, name, descriptor, generics, exceptions);
            for (HookPoint point : points) {
              if ((name + descriptor).startsWith(point.signature)) {
                return new HookWriter(next, point, access, name, descriptor);
              }
            }
            return next;
          }
        },
        0);
    byte[] rewritten = writer.toByteArray();
    rewritten[7] = bytes[7];
    return rewritten;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    pushHandler();
    pushCall();
    invoke(
        INVOKEINTERFACE,
        "java/util/function/Function",
        "apply",
        "(Ljava/lang/Object;)Ljava/lang/Object;");
    if (point.mayReplace) {
      returnUnlessNull();
    }
    mv.visitInsn(POP);
  }

  /** The JDK's classes cannot name ours, so the handler is reached by reflection. */
  private void pushHandler() {
    invoke(
        INVOKESTATIC, "java/lang/ClassLoader", "getSystemClassLoader", "()Ljava/lang/ClassLoader;");
    mv.visitLdcInsn(Hooks.class.getName());
    invoke(
        INVOKEVIRTUAL,
        "java/lang/ClassLoader",
        "loadClass",
        "(Ljava/lang/String;)Ljava/lang/Class;");
    mv.visitLdcInsn("HANDLERS");
    invoke(
        INVOKEVIRTUAL,
        "java/lang/Class",
        "getField",
        "(Ljava/lang/String;)Ljava/lang/reflect/Field;");
    mv.visitInsn(ACONST_NULL);
    invoke(
        INVOKEVIRTUAL, "java/lang/reflect/Field", "get", "(Ljava/lang/Object;)Ljava/lang/Object;");
    mv.visitTypeInsn(CHECKCAST, "java/util/List");
    mv.visitIntInsn(SIPUSH, point.handlerIndex);
    invoke(INVOKEINTERFACE, "java/util/List", "get", "(I)Ljava/lang/Object;");
    mv.visitTypeInsn(CHECKCAST, "java/util/function/Function");
  }

  /** Hooked methods take only objects and ints, so each argument has one slot. */
  private void pushCall() {
    Type[] parameters = type.getArgumentTypes();
    mv.visitIntInsn(BIPUSH, parameters.length + 1);
    mv.visitTypeInsn(ANEWARRAY, OBJECT);
    for (int index = isConstructor || isStatic ? 1 : 0; index <= parameters.length; index++) {
      int slot = isStatic ? index - 1 : index;
      mv.visitInsn(DUP);
      mv.visitIntInsn(BIPUSH, index);
      if (index > 0 && parameters[index - 1].getSort() < Type.ARRAY) {
        mv.visitVarInsn(ILOAD, slot);
        invoke(INVOKESTATIC, "java/lang/Integer", "valueOf", "(I)Ljava/lang/Integer;");
      } else {
        mv.visitVarInsn(ALOAD, slot);
      }
      mv.visitInsn(AASTORE);
    }
  }

  private void returnUnlessNull() {
    Label proceed = new Label();
    mv.visitInsn(DUP);
    mv.visitJumpInsn(IFNULL, proceed);
    if (type.getReturnType().getSort() == Type.VOID) {
      mv.visitInsn(RETURN);
    } else {
      mv.visitTypeInsn(CHECKCAST, type.getReturnType().getInternalName());
      mv.visitInsn(ARETURN);
    }
    mv.visitLabel(proceed);
    mv.visitFrame(F_SAME1, 0, null, 1, new Object[] {OBJECT});
  }

  private void invoke(int opcode, String owner, String name, String descriptor) {
    mv.visitMethodInsn(opcode, owner, name, descriptor, opcode == INVOKEINTERFACE);
  }
}
