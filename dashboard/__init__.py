"""The Streamlit dashboard. It shows what `reliefsim` computes, and computes nothing itself."""
