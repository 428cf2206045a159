FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 CALCHAIN_DATA=/data
WORKDIR /app

COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt \
    && useradd --uid 1000 --create-home calchain \
    && install -d -o calchain -g calchain -m 700 /data

COPY manage.py .
COPY labsite labsite
COPY budgets budgets
COPY instruments instruments
COPY certificates certificates
RUN python -m compileall -q .

USER calchain
VOLUME /data
EXPOSE 8000
CMD ["sh", "-c", "python manage.py migrate --no-input && python manage.py setup_link && exec gunicorn --config=python:labsite.serving.web --bind=0.0.0.0:8000"]
