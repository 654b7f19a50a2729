package com.example;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.sum;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Sums a shop's orders by region. The first argument, if any, names another CSV file of orders. */
public class SalesReport {
  private static final String SCHEMA =
      "id INT, day DATE, region STRING, product STRING, quantity INT, price DECIMAL(8,2)";

  public static void main(String[] args) {
    String input = args.length > 0 ? args[0] : "data/orders.csv";
    SparkSession spark = SparkSession.builder().appName("Sales report").getOrCreate();

    Dataset<Row> all = spark.read().option("header", true).schema(SCHEMA).csv(input);

    Dataset<Row> orders = withoutCancelled(all);

    System.out.println("Revenue by region");
    orders
        .groupBy("region")
        .agg(count("*").as("orders"), sum(col("price").multiply(col("quantity"))).as("revenue"))
        .orderBy(col("revenue").desc(), col("region"))
        .show();
    System.out.println("Orders counted: " + orders.count());

    spark.stop();
  }

  /** A cancelled order stays in the file with a quantity of 0. */
  static Dataset<Row> withoutCancelled(Dataset<Row> orders) {
    return orders.where(col("quantity").gt(0));
  }
}
