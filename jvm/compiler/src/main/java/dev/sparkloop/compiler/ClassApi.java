package dev.sparkloop.compiler;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.signature.SignatureVisitor;

/** All of a class file that can affect how another source compiles, constants' values included. */
final class ClassApi extends ClassVisitor {
  /** The word by which source code names the class. */
  String simpleName;

  /** The entry names of the classes that its supertypes and signatures refer to. */
  final Set<String> mentions = new HashSet<>();

  /** Its constants and their values, which compilers copy into other classes. */
  final Map<String, Object> constants = new HashMap<>();

  private String name;
  private boolean local;
  private byte[] digest;

  private ClassApi() {
    super(Opcodes.ASM9, new ClassWriter(0));
  }

  static ClassApi read(byte[] classFile) {
    ClassApi api = new ClassApi();
    // The reader refuses versions newer than itself, though the parts read here do not change.
    byte[] readable = classFile.clone();
    readable[7] = (byte) Math.min(readable[7] & 0xff, Opcodes.V21);
    new ClassReader(readable).accept(api, ClassReader.SKIP_CODE);
    api.digest = Content.newDigest().digest(((ClassWriter) api.cv).toByteArray());
    api.cv = null;
    return api;
  }

  /** Whether other sources cannot tell the two apart. Null stands for a class that is absent. */
  static boolean same(Content before, Content after) {
    if (before != null && before.sameAs(after)) {
      return true;
    }
    return Arrays.equals(visibleDigest(before), visibleDigest(after));
  }

  private static byte[] visibleDigest(Content classFile) {
    return classFile == null || classFile.api().local ? null : classFile.api().digest;
  }

  @Override
  public void visit(
      int version, int access, String name, String signature, String parent, String[] interfaces) {
    this.name = name;
    simpleName = name.substring(name.lastIndexOf('/') + 1);
    mentionClasses(parent);
    mentionClasses(interfaces);
    mentionTypes(signature);
    super.visit(version, access, name, signature, parent, interfaces);
  }

  @Override
  public void visitSource(String source, String debug) {}

  @Override
  public void visitNestMember(String member) {}

  @Override
  public void visitOuterClass(String owner, String method, String descriptor) {
    local = true;
  }

  @Override
  public void visitPermittedSubclass(String subclass) {
    mentionClasses(subclass);
    super.visitPermittedSubclass(subclass);
  }

  /** This attribute also lists the nested classes that method bodies merely use. */
  @Override
  public void visitInnerClass(String inner, String outer, String innerName, int access) {
    if (inner.equals(name) && innerName != null) {
      simpleName = innerName;
    }
    if (inner.equals(name) || name.equals(outer)) {
      super.visitInnerClass(inner, outer, innerName, access);
    }
  }

  /** A private field counts, because it hides an inherited one of the same name. */
  @Override
  public FieldVisitor visitField(
      int access, String field, String descriptor, String signature, Object value) {
    if ((access & Opcodes.ACC_SYNTHETIC) != 0) {
      return null;
    }
    if ((access & Opcodes.ACC_PRIVATE) != 0) {
      return super.visitField(access, field, descriptor, null, null);
    }
    if (value != null) {
      constants.put(field, value);
    }
    mentionTypes(signature == null ? descriptor : signature);
    return super.visitField(access, field, descriptor, signature, value);
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String method, String descriptor, String signature, String[] exceptions) {
    boolean accessor =
        (access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_BRIDGE)) == Opcodes.ACC_SYNTHETIC;
    if ((access & Opcodes.ACC_PRIVATE) != 0 || accessor || method.equals("<clinit>")) {
      return null;
    }
    mentionTypes(descriptor);
    mentionTypes(signature);
    mentionClasses(exceptions);
    return super.visitMethod(access, method, descriptor, signature, exceptions);
  }

  /** An annotation's own annotations can name a class, as @Repeatable names its container. */
  @Override
  public AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
    return new AnnotationVisitor(api, super.visitAnnotation(descriptor, visible)) {
      @Override
      public void visit(String element, Object value) {
        if (value instanceof Type) {
          mentionTypes(((Type) value).getDescriptor());
        }
        super.visit(element, value);
      }
    };
  }

  private void mentionClasses(String... internalNames) {
    for (String internalName : internalNames == null ? new String[0] : internalNames) {
      mentions.add(internalName + ".class");
    }
  }

  private void mentionTypes(String signature) {
    if (signature != null) {
      new SignatureReader(signature).accept(new MentionedTypes());
    }
  }

  private final class MentionedTypes extends SignatureVisitor {
    private String current;

    MentionedTypes() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitClassType(String type) {
      current = type;
      mentionClasses(current);
    }

    @Override
    public void visitInnerClassType(String inner) {
      visitClassType(current + "$" + inner);
    }

    @Override
    public SignatureVisitor visitTypeArgument(char wildcard) {
      return new MentionedTypes();
    }
  }
}
