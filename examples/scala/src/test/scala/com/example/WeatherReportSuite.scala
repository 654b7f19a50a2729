package com.example

import org.apache.spark.sql.SparkSession
import org.scalatest.funsuite.AnyFunSuite

class WeatherReportSuite extends AnyFunSuite {
  private lazy val spark = SparkSession.builder().master("local[*]").getOrCreate()

  test("a day with no temperature is left out") {
    import spark.implicits._
    val day = java.sql.Date.valueOf("2026-01-05")
    val readings = Seq(Reading("Oslo", day, Some(-3.5)), Reading("Bergen", day, None)).toDS()

    assert(WeatherReport.measuredDays(readings).collect().toList == List(Day("Oslo", -3.5, frost = true)))
  }
}
