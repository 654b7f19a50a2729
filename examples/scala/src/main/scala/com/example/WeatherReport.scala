package com.example

import org.apache.spark.sql.{Dataset, Encoders, SparkSession}
import org.apache.spark.sql.functions.{avg, count_if, round}

/** A station that was out of order has no temperature for that day. */
case class Reading(station: String, day: java.sql.Date, celsius: Option[Double])

case class Day(station: String, celsius: Double, frost: Boolean)

/** Sums up temperatures by station. The first argument, if any, names another CSV file of readings. */
object WeatherReport {
  def main(args: Array[String]): Unit = {
    val input = args.headOption.getOrElse("data/readings.csv")
    val spark = SparkSession.builder().appName("Weather report").getOrCreate()
    import spark.implicits._

    val days = spark.read
      .option("header", true)
      .schema(Encoders.product[Reading].schema)
      .csv(input)
      .as[Reading]
      .transform(measuredDays)

    println("Temperature by station")
    days
      .groupBy($"station")
      .agg(round(avg($"celsius"), 2).as("mean"), count_if($"frost").as("frost_days"))
      .orderBy($"station")
      .show()
    println(s"Readings counted: ${days.count()}")

    spark.stop()
  }

  def measuredDays(readings: Dataset[Reading]): Dataset[Day] = {
    import readings.sparkSession.implicits._
    readings.flatMap(reading => reading.celsius.map(celsius => Day(reading.station, celsius, celsius < 0)))
  }
}
