package dev.sparkloop.runner.agent;

import static org.objectweb.asm.Opcodes.*;

import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes the call to a hook at the start of a method or constructor. */
final class HookWriter extends MethodVisitor {
  private static final String OBJECT = "java/lang/Object";

  /** The wrapper of each primitive type, by ASM's number for that type. */
  private static final String[] BOXES = {
    "Void", "Boolean", "Character", "Byte", "Short", "Integer", "Float", "Long", "Double"
  };

  private final HookPoint point;
  private final boolean isConstructor;
  private final boolean isStatic;
  private final Type type;

  /** Class files from before Java 6, as JUnit 4's are, have no stack map frames. */
  private final boolean hasFrames;

  private HookWriter(
      MethodVisitor next,
      HookPoint point,
      int access,
      String name,
      String descriptor,
      boolean hasFrames) {
    super(ASM9, next);
    this.hasFrames = hasFrames;
    this.point = point;
    this.isConstructor = name.equals("<init>");
    this.isStatic = (access & ACC_STATIC) != 0;
    this.type = Type.getMethodType(descriptor);
  }

  /** Adds the points that matched a method to the set. Hooks of one method run in their order. */
  static byte[] rewrite(byte[] bytes, List<HookPoint> points, Set<HookPoint> matched) {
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
              if ((access & (ACC_ABSTRACT | ACC_NATIVE)) == 0
                  && point.selects.test(name, descriptor)) {
                matched.add(point);
                next = new HookWriter(next, point, access, name, descriptor, bytes[7] >= V1_6);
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
    if (point.power == HookPoint.Power.REPLACE_ARGUMENTS) {
      mv.visitInsn(DUP_X1);
    }
    invoke(
        INVOKEINTERFACE,
        "java/util/function/Function",
        "apply",
        "(Ljava/lang/Object;)Ljava/lang/Object;");
    if (point.power == HookPoint.Power.REPLACE_RESULT) {
      returnUnlessNull();
    } else if (point.power == HookPoint.Power.REPLACE_ARGUMENTS) {
      mv.visitInsn(POP);
      takeArguments();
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

  /** Pushes an array of the receiver and the boxed arguments. */
  private void pushCall() {
    Type[] parameters = type.getArgumentTypes();
    mv.visitIntInsn(BIPUSH, parameters.length + 1);
    mv.visitTypeInsn(ANEWARRAY, OBJECT);
    if (!isConstructor && !isStatic) {
      store(0, Type.getObjectType(OBJECT), 0);
    }
    int slot = isStatic ? 0 : 1;
    for (int index = 0; index < parameters.length; index++) {
      store(index + 1, parameters[index], slot);
      slot += parameters[index].getSize();
    }
  }

  private void store(int index, Type valueType, int slot) {
    mv.visitInsn(DUP);
    mv.visitIntInsn(BIPUSH, index);
    mv.visitVarInsn(valueType.getOpcode(ILOAD), slot);
    if (valueType.getSort() < Type.ARRAY) {
      String box = "java/lang/" + BOXES[valueType.getSort()];
      invoke(INVOKESTATIC, box, "valueOf", "(" + valueType.getDescriptor() + ")L" + box + ";");
    }
    mv.visitInsn(AASTORE);
  }

  /** Copies the array on the stack back into the parameters. */
  private void takeArguments() {
    Type[] parameters = type.getArgumentTypes();
    int slot = isStatic ? 0 : 1;
    for (int index = 0; index < parameters.length; index++) {
      mv.visitInsn(DUP);
      mv.visitIntInsn(BIPUSH, index + 1);
      mv.visitInsn(AALOAD);
      castTo(parameters[index]);
      mv.visitVarInsn(parameters[index].getOpcode(ISTORE), slot);
      slot += parameters[index].getSize();
    }
  }

  private void castTo(Type wanted) {
    if (wanted.getSort() >= Type.ARRAY) {
      mv.visitTypeInsn(CHECKCAST, wanted.getInternalName());
      return;
    }
    String box = "java/lang/" + BOXES[wanted.getSort()];
    mv.visitTypeInsn(CHECKCAST, box);
    invoke(INVOKEVIRTUAL, box, wanted.getClassName() + "Value", "()" + wanted.getDescriptor());
  }

  private void returnUnlessNull() {
    Label proceed = new Label();
    mv.visitInsn(DUP);
    mv.visitJumpInsn(IFNULL, proceed);
    if (type.getReturnType().getSort() == Type.VOID) {
      mv.visitInsn(RETURN);
    } else {
      castTo(type.getReturnType());
      mv.visitInsn(type.getReturnType().getOpcode(IRETURN));
    }
    mv.visitLabel(proceed);
    if (hasFrames) {
      mv.visitFrame(F_SAME1, 0, null, 1, new Object[] {OBJECT});
    }
  }

  private void invoke(int opcode, String owner, String name, String descriptor) {
    mv.visitMethodInsn(opcode, owner, name, descriptor, opcode == INVOKEINTERFACE);
  }
}
