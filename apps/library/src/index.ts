export * from "@bilin/engine";
