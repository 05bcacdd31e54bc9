// What the client scripts share. Usage: node CLIENT.mjs chat|responses PROMPT with-tool|without-tool
import { z } from "zod";

export const [api, prompt] = process.argv.slice(2);
export const withTool = process.argv[4] === "with-tool";
export const model = "hermes-agent";
export const connection = {
  baseURL: new URL("/v1", process.env.TALARIA_URL).href,
  apiKey: process.env.TALARIA_KEY,
};

const cities = [];

export const weather = {
  name: "weather",
  description: "Today's weather in a city",
  parameters: z.object({ city: z.string() }),
  execute: ({ city }) => {
    cities.push(city);
    return `Snow in ${city}`;
  },
};

/** Prints the streamed text, and what the tool was called with. */
export function report(text) {
  console.log(JSON.stringify({ text, cities }));
}
