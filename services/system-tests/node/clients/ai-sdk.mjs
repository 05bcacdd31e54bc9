import { createOpenAI } from "@ai-sdk/openai";
import { stepCountIs, streamText, tool } from "ai";
import { api, connection, model, prompt, report, weather, withTool } from "./turn.mjs";

const { description, parameters: inputSchema, execute } = weather;
const result = streamText({
  model: createOpenAI(connection)[api](model),
  prompt,
  tools: withTool ? { weather: tool({ description, inputSchema, execute }) } : undefined,
  stopWhen: stepCountIs(5),
  maxRetries: 0,
  experimental_telemetry: { isEnabled: false },
});

let text = "";
for await (const part of result.fullStream) {
  if (part.type === "error" || part.type === "tool-error") {
    throw new Error(`The stream has a part of type ${part.type}`, { cause: part.error });
  }
  if (part.type === "text-delta") {
    text += part.text;
  }
}
report(text);
