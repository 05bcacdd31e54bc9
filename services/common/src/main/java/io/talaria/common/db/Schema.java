package io.talaria.common.db;

/**
 * A Postgres schema that one service owns. The service produces it as a bean and keeps its Flyway
 * migrations in {@code db/<name>}.
 */
public record Schema(String name) {}
