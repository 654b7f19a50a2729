package dev.sparkloop.launcher.rewrite;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.H_INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;

import java.util.ArrayList;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Turns a reference such as spark::stop into a method of the class, which can be rewritten. */
final class MethodReferences {
  private MethodReferences() {}

  static void spellOut(ClassNode owner) {
    for (MethodNode method : new ArrayList<>(owner.methods)) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof InvokeDynamicInsnNode) {
          spellOut(owner, (InvokeDynamicInsnNode) instruction);
        }
      }
    }
  }

  private static void spellOut(ClassNode owner, InvokeDynamicInsnNode site) {
    if (!site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
      return;
    }
    Handle target = (Handle) site.bsmArgs[1];
    MethodInsnNode call = asCall(target);
    if (call == null) {
      return;
    }
    // A serializable reference must keep its target's name, unless it is one that does harm.
    boolean isPlain = site.bsm.getName().equals("metafactory");
    if (call.owner.equals("java/lang/System") && call.name.equals("exit")) {
      site.bsmArgs[1] = new Handle(H_INVOKESTATIC, Redirects.CALLS, "exit", call.desc, false);
    } else if (Redirects.of(call, owner.superName) != null
        || (isPlain && Rewriter.needsRun(call))) {
      site.bsmArgs[1] = addBridge(owner, call, Type.getArgumentTypes(site.desc));
    }
  }

  private static MethodInsnNode asCall(Handle target) {
    int tag = target.getTag();
    if (tag != H_INVOKESTATIC && tag != H_INVOKEVIRTUAL && tag != H_INVOKEINTERFACE) {
      return null;
    }
    int onInstance = tag == H_INVOKEVIRTUAL ? INVOKEVIRTUAL : INVOKEINTERFACE;
    return new MethodInsnNode(
        tag == H_INVOKESTATIC ? INVOKESTATIC : onInstance,
        target.getOwner(),
        target.getName(),
        target.getDesc(),
        target.isInterface());
  }

  private static Handle addBridge(ClassNode owner, MethodInsnNode call, Type[] captured) {
    String descriptor = call.desc;
    if (call.getOpcode() != INVOKESTATIC) {
      // A captured value's type must be exactly that of its parameter.
      Type receiver = captured.length > 0 ? captured[0] : Type.getObjectType(call.owner);
      descriptor = "(" + receiver.getDescriptor() + descriptor.substring(1);
    }
    String name = "reference$" + call.name + "$" + owner.methods.size();
    MethodNode bridge =
        new MethodNode(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, name, descriptor, null, null);
    for (Type parameter : Type.getArgumentTypes(descriptor)) {
      bridge.visitVarInsn(parameter.getOpcode(ILOAD), bridge.maxLocals);
      bridge.maxLocals += parameter.getSize();
    }
    bridge.instructions.add(call);
    bridge.visitInsn(Type.getReturnType(descriptor).getOpcode(IRETURN));
    bridge.maxStack = Math.max(bridge.maxLocals, 2);
    owner.methods.add(bridge);
    boolean isInterface = (owner.access & ACC_INTERFACE) != 0;
    return new Handle(H_INVOKESTATIC, owner.name, name, descriptor, isInterface);
  }
}
