package dev.sparkloop.compiler;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A source file as it was when read. Compilers see only this, so a later save cannot mix in. */
final class Source {
  private static final Pattern UNICODE_ESCAPE = Pattern.compile("\\\\u+(\\p{XDigit}{4})");
  private static final Pattern DECLARATION =
      Pattern.compile(
          "\\b(?:class|object|trait|interface|enum|record)\\s+`?(\\p{javaJavaIdentifierPart}+)");
  private static final Pattern FINAL_VAL =
      Pattern.compile("\\bfinal\\b[^=;{}]{0,80}?\\bval\\s+`?(\\p{javaJavaIdentifierPart}+)");

  final String path;
  final byte[] bytes;
  final String text;
  private final Charset encoding;
  private Set<String> words;
  private Set<String> declaredNames;
  private Set<String> finalVals;

  Source(String path, byte[] bytes, Charset encoding) {
    this.path = path;
    this.bytes = bytes;
    this.encoding = encoding;
    text = new String(bytes, encoding);
  }

  boolean isJava() {
    return path.endsWith(".java");
  }

  /** Where the first bytes that are no character of the encoding stand in `text`, or -1. */
  int firstUnreadable() {
    try {
      encoding.newDecoder().decode(ByteBuffer.wrap(bytes));
      return -1;
    } catch (CharacterCodingException unreadable) {
      return text.indexOf('\uFFFD');
    }
  }

  /** Every identifier in the file. Words in comments and strings count too, which is safe. */
  Set<String> words() {
    if (words == null) {
      words = new HashSet<>();
      String plain = text.contains("\\u") ? unescape(text) : text;
      int start = 0;
      for (int at = 0; at <= plain.length(); at++) {
        if (at == plain.length() || !isWordPart(plain.charAt(at))) {
          if (at > start) {
            String word = plain.substring(start, at);
            words.add(word);
            // In Scala's s"$a$b" the dollar sign is no part of a name.
            if (word.indexOf('$') != -1) {
              Collections.addAll(words, word.split("\\$"));
            }
          }
          start = at + 1;
        }
      }
    }
    return words;
  }

  /** The names of the classes and objects that it seems to declare. */
  Set<String> declaredNames() {
    if (declaredNames == null) {
      declaredNames = namesMatching(DECLARATION);
    }
    return declaredNames;
  }

  /** The names of what may be Scala constants, which class files do not mark as such. */
  Set<String> finalVals() {
    if (finalVals == null) {
      finalVals = isJava() ? Collections.emptySet() : namesMatching(FINAL_VAL);
    }
    return finalVals;
  }

  private Set<String> namesMatching(Pattern pattern) {
    Set<String> names = new HashSet<>();
    for (Matcher found = pattern.matcher(text); found.find(); ) {
      names.add(found.group(1));
    }
    return names;
  }

  private static boolean isWordPart(char character) {
    return Character.isJavaIdentifierPart(character) || Character.isSurrogate(character);
  }

  private static String unescape(String text) {
    StringBuffer plain = new StringBuffer();
    Matcher escape = UNICODE_ESCAPE.matcher(text);
    while (escape.find()) {
      escape.appendReplacement(plain, "");
      plain.append((char) Integer.parseInt(escape.group(1), 16));
    }
    return escape.appendTail(plain).toString();
  }
}
