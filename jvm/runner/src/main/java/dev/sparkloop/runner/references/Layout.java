package dev.sparkloop.runner.references;

import dev.sparkloop.common.UnsafeAccess;
import dev.sparkloop.common.internals.SqlSessions;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The fields of a class that a search for references follows. */
final class Layout {
  /**
   * The parts of a SparkContext that static fields lead to. SharedContext cleans a shared one. A
   * task's context is among them, since Spark 3.5's SimpleAnalyzer keeps that of the task which
   * first used it. It leads to the broadcasts that the collector has not yet freed.
   */
  private static final String CONTEXT =
      "org\\.apache\\.spark\\.(SparkContext|SparkEnv|executor\\.(Executor|IsolatedSessionState)|storage\\.BlockManager"
          + "|TaskContextImpl|(memory|rpc|scheduler|status|ui)\\..*)"
          + "|org\\.spark_?project\\.jetty\\..*|com\\.codahale\\.metrics\\.MetricRegistry";

  /** These tell classes apart by their loader, and so cannot give an old class for a new one. */
  private static final String REFLECTION =
      "scala\\.reflect\\.(runtime|internal)\\..*"
          + "|(jdk\\.internal|sun\\.reflect|java\\.lang\\.invoke)\\..*"
          + "|java\\.lang\\.(Class|Module|ModuleLayer|Package|ThreadGroup|ClassValue.*)"
          + "|java\\.security\\.(AccessControlContext|ProtectionDomain)";

  /** Large tables of grammars, locales and files, which have no place for a class. */
  private static final String PLAIN_DATA =
      ".*\\.antlr\\.v4\\.runtime\\..*|(sun\\.(util|nio|management)|java\\.(time|util\\.(zip|regex)))\\..*"
          + "|java\\.util\\.Locale.*|org\\.apache\\.spark\\.ErrorClassesJsonReader";

  private static final Pattern NOT_ENTERED =
      Pattern.compile("dev\\.sparkloop\\..*|" + CONTEXT + "|" + REFLECTION + "|" + PLAIN_DATA);

  private static final ClassValue<Layout> OF_INSTANCES =
      new ClassValue<Layout>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          return new Layout(instanceFields(type), SqlSessions.SESSION.isSupertypeOf(type));
        }
      };

  private static final ClassValue<Layout> OF_STATICS =
      new ClassValue<Layout>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          return new Layout(declaredFields(type, true), false);
        }
      };

  final Field[] fields;
  final long[] offsets;
  final boolean isSparkSession;

  private Layout(List<Field> followed, boolean isSparkSession) {
    this.isSparkSession = isSparkSession;
    fields = followed.toArray(new Field[0]);
    offsets = new long[fields.length];
    for (int i = 0; i < fields.length; i++) {
      offsets[i] = UnsafeAccess.offsetOf(fields[i]);
    }
  }

  static Layout ofInstances(Class<?> type) {
    return OF_INSTANCES.get(type);
  }

  static Layout ofStatics(Class<?> type) {
    return OF_STATICS.get(type);
  }

  private static List<Field> instanceFields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    if (NOT_ENTERED.matcher(type.getName()).matches()
        || PhantomReference.class.isAssignableFrom(type)
        || ReferenceQueue.class.isAssignableFrom(type)) {
      return fields;
    }
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : declaredFields(owner, false)) {
        if (isFollowed(field, type)) {
          fields.add(field);
        }
      }
    }
    return fields;
  }

  private static boolean isFollowed(Field field, Class<?> type) {
    if (field.getDeclaringClass() == Reference.class) {
      // What is held weakly is gone as soon as its other holders are.
      return field.getName().equals("referent") && SoftReference.class.isAssignableFrom(type);
    }
    if (field.getDeclaringClass() == ClassLoader.class) {
      return field.getName().equals("parent");
    }
    // An exception keeps the classes on its stack only to print their names.
    return !(field.getDeclaringClass() == Throwable.class && field.getName().equals("backtrace"));
  }

  private static List<Field> declaredFields(Class<?> type, boolean isStatic) {
    List<Field> fields = new ArrayList<>();
    try {
      for (Field field : UnsafeAccess.fieldsOf(type)) {
        if (Modifier.isStatic(field.getModifiers()) == isStatic && mayLeadToAClass(field)) {
          fields.add(field);
        }
      }
    } catch (LinkageError missingType) {
      // The JVM lists no field of a class if the type of one is in an optional jar that is absent.
    }
    return fields;
  }

  private static boolean mayLeadToAClass(Field field) {
    Class<?> type = field.getType();
    while (type.isArray()) {
      type = type.getComponentType();
    }
    return !type.isPrimitive() && type != String.class;
  }
}
