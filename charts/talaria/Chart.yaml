apiVersion: v2
name: talaria
description: A self-improving AI agent for a whole organisation, behind an OpenAI-compatible API
type: application
version: 0.1.0
appVersion: 0.1.0
keywords: [agent, llm, openai]
