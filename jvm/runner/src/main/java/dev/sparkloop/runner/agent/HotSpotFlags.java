package dev.sparkloop.runner.agent;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.UnsafeAccess;

/**
 * Finds a flag of this JVM in memory. HotSpot exports tables that describe its own structures, for
 * tools such as jhsdb, so no address or layout is assumed here (see vmStructs.hpp in OpenJDK).
 */
final class HotSpotFlags {
  private HotSpotFlags() {}

  /** Throws an IllegalStateException if this JVM has no such flag, or exports no tables. */
  static long addressOf(String flag) {
    long flags = UnsafeAccess.longAt(fieldOfFlag("flags", "Address"));
    long count = UnsafeAccess.longAt(fieldOfFlag("numFlags", "Address"));
    long size = column("Type", rowOf("Type", "JVMFlag", null), "Size");
    long name = fieldOfFlag("_name", "Offset");
    for (long entry = flags; entry < flags + count * size; entry += size) {
      if (isText(UnsafeAccess.longAt(entry + name), flag)) {
        return UnsafeAccess.longAt(entry + fieldOfFlag("_addr", "Offset"));
      }
    }
    throw new IllegalStateException("This JVM has no flag " + flag + ".");
  }

  private static long fieldOfFlag(String field, String column) {
    return column("Struct", rowOf("Struct", "JVMFlag", field), column);
  }

  /** A table ends with a row that has no type name. */
  private static long rowOf(String table, String type, String field) {
    long stride = exported("gHotSpotVM" + table + "EntryArrayStride");
    long typeColumn = exported("gHotSpotVM" + table + "EntryTypeNameOffset");
    for (long row = exported("gHotSpotVM" + table + "s"); ; row += stride) {
      long typeName = UnsafeAccess.longAt(row + typeColumn);
      if (typeName == 0) {
        throw new IllegalStateException("This JVM does not describe " + type + ".");
      }
      if (isText(typeName, type)
          && (field == null || isText(column(table, row, "FieldName"), field))) {
        return row;
      }
    }
  }

  private static long column(String table, long row, String name) {
    return UnsafeAccess.longAt(row + exported("gHotSpotVM" + table + "Entry" + name + "Offset"));
  }

  private static long exported(String symbol) {
    long address = (Long) Reflect.call(ClassLoader.class, "findNative", null, symbol);
    if (address == 0) {
      throw new IllegalStateException("This JVM does not export " + symbol + ".");
    }
    return UnsafeAccess.longAt(address);
  }

  /** Whether there is a C string with this text at the address. */
  private static boolean isText(long address, String text) {
    if (address == 0) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (UnsafeAccess.byteAt(address + i) != text.charAt(i)) {
        return false;
      }
    }
    return UnsafeAccess.byteAt(address + text.length()) == 0;
  }
}
