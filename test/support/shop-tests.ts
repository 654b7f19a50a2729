import { dependency, plugin, pom } from './maven';
import { SPARKS, sparkSql } from './spark-projects';

export const PRICES = 'src/main/java/shop/Prices.java';
export const PRICES_TEST = 'src/test/java/shop/PricesTest.java';

/** To code that runs in a task, and to a test. */
export const SHOP_EDITS = [
  [PRICES, 'price * 2', 'price * 3'],
  [PRICES_TEST, '"gift"', '"sale"'],
];

export const OPENS = ['sun.nio.ch', 'java.nio']
  .map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`)
  .join(' ');

/** A pom for the fixture's Java tests. It leaves JUnit's launcher to Surefire. */
export function shopPom({ spark = SPARKS[0], argLine = OPENS, surefire = '', dependencies = '' } = {}) {
  const junit = ['org.junit.jupiter:junit-jupiter:5.13.4', 'org.junit.vintage:junit-vintage-engine:5.13.4'];
  return pom({
    name: 'shop',
    dependencies: [sparkSql(spark), ...junit.map((one) => dependency(one, 'test')), dependencies].join('\n'),
    plugins: plugin('surefire', {
      configuration: `<argLine>${argLine}</argLine><excludedGroups>slow</excludedGroups>${surefire}
        <systemPropertyVariables><shop.property>from the build</shop.property></systemPropertyVariables>
        <environmentVariables><SHOP_VARIABLE>from the build</SHOP_VARIABLE></environmentVariables>`,
    }),
  });
}

/** A JUnit 5 class in the package `shop`, as an entry for `writeFiles`. Each method is a name and a body. */
export function junitClass(name, methods) {
  const tests = Object.entries(methods).map(
    ([method, body]) => `  @Test void ${method}() throws Exception { ${body} }`,
  );
  return {
    [`src/test/java/shop/${name}.java`]: `package shop;
import static org.junit.jupiter.api.Assertions.*; import org.apache.spark.sql.*; import org.junit.jupiter.api.*;
@TestMethodOrder(MethodOrderer.MethodName.class) class ${name} {
${tests.join('\n')}
  static SparkSession spark() { return SparkSession.builder().master("local[2]").config("spark.ui.enabled", "false").getOrCreate(); }
}`,
  };
}

export const verdictsIn = ({ tests }) => Object.fromEntries(tests.map(({ name, status }) => [name, status]));
