"""What every page starts with: its title and the menu."""

import streamlit as st


def open_page(name: str) -> None:
    st.set_page_config(page_title=f"{name} · fairdelta", layout="wide")
    st.html("<style>.stMainBlockContainer{padding:3rem 2rem}</style>")
    st.sidebar.container(height=150).write("fairdelta")
    st.title(name)
