package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

class SalesReportTest {
  private final SparkSession spark = SparkSession.builder().master("local[*]").getOrCreate();

  @Test
  void leavesOutCancelledOrders() {
    Dataset<Row> orders = spark.createDataset(List.of(2, 0, 5), Encoders.INT()).toDF("quantity");

    List<Integer> kept = SalesReport.withoutCancelled(orders).as(Encoders.INT()).collectAsList();

    assertEquals(List.of(2, 5), kept);
  }
}
