"""The interactive pictures, with their controls and their code for the browser."""
